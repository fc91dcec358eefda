"""The `grind` operation: a wheel on X against a part that turns on C."""

from cncam.operations.grind.keys import GrindKeys, one_for_each_wheel
from cncam.operations.grind.plan import (
    check,
    locate,
    plan,
    prove,
)
from cncam.operations.interface import OperationKind

OPERATION = OperationKind(GrindKeys, plan, prove, check, one_for_each_wheel, locate=locate)
