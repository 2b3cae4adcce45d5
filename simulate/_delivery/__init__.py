"""Deliveries: Bell pairs between sites, a circuit at each site, and Paulis at the end."""
