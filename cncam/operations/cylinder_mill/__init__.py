"""The `mill` operation on a cylindrical cam, with X, Z, a rotary A and, if there is one, Y."""

from cncam.operations.cylinder_mill.keys import CylinderMillKeys
from cncam.operations.cylinder_mill.plan import (
    check,
    plan,
    prove,
)
from cncam.operations.interface import OperationKind

OPERATION = OperationKind(CylinderMillKeys, plan, prove, check, cylindrical=True, flat=False)
