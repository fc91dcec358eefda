from cncam.cli.options import JobArgument, JsonOption, SetOption, TableOption, open_job


def check(
    job: JobArgument, table: TableOption = None, assignments: SetOption = None, as_json: JsonOption = False
) -> None:
    """Print a design's figures and checks. Writes nothing."""
    from cncam import pipeline
    from cncam.cli.summary import finish

    finish(pipeline.check(open_job(job, table, assignments)), as_json)
