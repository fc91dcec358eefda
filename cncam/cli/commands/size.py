import typer

from cncam.cli.options import JobArgument, JsonOption, SetOption, TableOption, open_job


def size(
    job: JobArgument, table: TableOption = None, assignments: SetOption = None, as_json: JsonOption = False
) -> None:
    """Find the smallest cam that meets a job's limits."""
    import json

    from cncam.cli.summary import print_figures, print_problems
    from cncam.pipeline.report import build_report
    from cncam.workflows.size import least_size

    found = least_size(open_job(job, table, assignments))
    outcome = found.outcome
    if as_json:
        report = json.loads(build_report(outcome).to_json())
        print(json.dumps(report | {"binding": found.binding}, indent=2))
    elif outcome.ok:
        verdict = outcome.checks[0]
        print(f"{outcome.job.name}: {verdict.message if found.binding else 'no limit binds'}")
        print_figures(outcome.design.figures, outcome.job.context.units)
    print_problems(outcome.checks, job)
    raise typer.Exit(0 if outcome.ok else 1)
