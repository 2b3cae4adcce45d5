"""The exact verifier of protocols and circuits."""
