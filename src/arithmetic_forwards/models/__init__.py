"""The interest rate models. `base` defines their interface, and each family has its own file."""

from .base import B, Model
from .cir import CIRpp
from .custom import CustomModel
from .gaussian import G2pp, GaussianModel, HullWhite
from .hjm import LGM, GaussianHJM

__all__ = [
    "LGM",
    "B",
    "CIRpp",
    "CustomModel",
    "G2pp",
    "GaussianHJM",
    "GaussianModel",
    "HullWhite",
    "Model",
]
