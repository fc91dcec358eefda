"""The `drawing` operation: the part as a DXF of true arcs."""

from cncam.operations.drawing import keys, plan
from cncam.operations.interface import OperationKind

OPERATION = OperationKind(keys.DrawingKeys, plan.plan, prove=None, cylindrical=True)
