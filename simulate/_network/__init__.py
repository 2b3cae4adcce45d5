"""Protocols on a network of fibres, memories and repeaters, where links retry."""
