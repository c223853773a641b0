"""Why a result changed when no record did: a release corrected the calculation."""

from importlib.metadata import version

from compliance.rules.days import RULES_CORRECTIONS, RULES_VERSION


def correction_reason(computed_by: int) -> str:
    """The ledger's reason for replacing results that this version of the rules made. "" if it is today's."""
    if not 0 < computed_by < RULES_VERSION:
        return ""
    corrections = " ".join(text for number, text in RULES_CORRECTIONS.items() if number > computed_by)
    return f"Release {version('vocledger')} of vocledger corrected the calculation. {corrections}"
