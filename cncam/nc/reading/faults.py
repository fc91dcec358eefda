"""The two ways in which reading a program ends early."""

from cncam.core.errors import CheckError, InputError

PLAIN_MOVES = "Post the program as plain lines and arcs"
LIST_IT = "If it moves nothing, list the block under [codes] in the machine file"


def cannot_follow(line: int, cause: str, cure: str = PLAIN_MOVES) -> InputError:
    """The control may well run this block, but its text does not tell what it will do."""
    return InputError(cause, cure, f"line {line}")


def rejected(line: int, cause: str, cure: str = "") -> CheckError:
    """The control would stop at this block with an alarm."""
    return CheckError(cause, cure, f"line {line}", name="program")


def quoted(text: str) -> str:
    """A piece of a program, short and harmless enough for a message."""
    text = text.strip()
    shown = "".join(c if c.isprintable() else f"\\x{ord(c):02x}" for c in text[:40])
    return f"`{shown}{'...' if len(text) > 40 else ''}`"
