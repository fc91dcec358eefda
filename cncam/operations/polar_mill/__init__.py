"""The `mill` operation on a flat rotary table: X, C and Z."""

from cncam.operations.interface import OperationKind
from cncam.operations.polar_mill.plan import (
    PolarMillKeys,
    check,
    plan,
    prove,
)

OPERATION = OperationKind(PolarMillKeys, plan, prove, check)
