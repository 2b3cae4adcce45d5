"""What a protocol is: its data, its file, its stim circuit and its parties' instructions."""
