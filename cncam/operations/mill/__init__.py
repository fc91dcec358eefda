"""The `mill` operation on a flat part."""

from cncam.operations.interface import OperationKind
from cncam.operations.mill.checks import check
from cncam.operations.mill.keys import MillKeys
from cncam.operations.mill.plan import plan
from cncam.operations.mill.prove import prove

OPERATION = OperationKind(MillKeys, plan, prove, check)
