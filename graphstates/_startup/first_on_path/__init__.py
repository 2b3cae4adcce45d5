"""A folder for the front of `sys.path`, which offers nothing but our `simulate`."""
