"""Reading users' circuits: stim, Qiskit, OpenQASM and QPY all become one stim circuit."""
