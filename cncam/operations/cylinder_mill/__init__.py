"""The `mill` operation on a cylindrical cam, with X, Z, a rotary A and, if there is one, Y."""

from cncam.operations.cylinder_mill import checks, keys, plan, prove
from cncam.operations.interface import OperationKind

OPERATION = OperationKind(
    keys.CylinderMillKeys,
    plan.plan,
    prove.prove,
    checks.check,
    locate=prove.locate,
    cylindrical=True,
    flat=False,
)
