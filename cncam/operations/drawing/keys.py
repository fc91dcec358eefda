"""The keys of a `drawing` operation."""

from cncam.operations.interface import OperationKeys


class DrawingKeys(OperationKeys, title="Drawing"):
    """The part as a DXF of true arcs, within a quarter of the tolerance, in the job's unit."""
