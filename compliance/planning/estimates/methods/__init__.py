"""EPA's estimating methods, by the name that a scenario file gives as its `method`."""

from compliance.planning.estimates.method import Method
from compliance.planning.estimates.methods.balance import MaterialBalance
from compliance.planning.estimates.methods.coil import Coil
from compliance.planning.estimates.methods.rule66 import Rule66
from compliance.planning.estimates.methods.spray import SprayBooth
from compliance.planning.estimates.methods.ventilation import BoothVentilation
from compliance.planning.estimates.methods.web import MagneticTape, PolymericCoating

_ALL = (MaterialBalance, PolymericCoating, MagneticTape, SprayBooth, BoothVentilation, Rule66, Coil)
METHODS: dict[str, type[Method]] = {method.KIND: method for method in _ALL}
