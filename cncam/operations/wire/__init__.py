"""The `wire` operation: a rough cut and skims round every wall, with a tab that holds each piece."""

from cncam.operations.interface import OperationKind
from cncam.operations.wire.keys import WireKeys
from cncam.operations.wire.plan import (
    check,
    locate,
    plan,
)
from cncam.operations.wire.prove import prove

OPERATION = OperationKind(WireKeys, plan, prove, check, locate=locate)
