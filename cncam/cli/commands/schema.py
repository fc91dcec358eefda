import json
from pathlib import Path
from typing import Annotated

import typer


def schema(
    file: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write it here, not to the screen.")
    ] = None,
) -> None:
    """Print the JSON Schema of job files, for an editor."""
    from cncam.formats.atomic import write_files
    from cncam.job.schema import job_schema

    text = json.dumps(job_schema(), indent=2) + "\n"
    if file is None:
        print(text, end="")
    else:
        write_files({file: text})
        print(f"wrote {file}")
