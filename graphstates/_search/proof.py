"""The simulation that every solver's answer must pass."""

from simulate import Protocol, Verification, VerificationError


def proven(protocol: Protocol) -> Verification:
    """Verify a solver's own protocol, and raise rather than return a wrong answer."""
    verification = protocol.verify()
    if not verification:
        raise VerificationError(f"the simulation contradicts the answer: {verification.failure}")
    return verification
