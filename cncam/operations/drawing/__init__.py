"""The `drawing` operation: the part as a DXF of true arcs."""

from cncam.operations.drawing import plan
from cncam.operations.interface import OperationKeys, OperationKind

OPERATION = OperationKind(OperationKeys, plan.plan, prove=None, cylindrical=True)
