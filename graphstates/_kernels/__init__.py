"""The compiled searches, each behind one class. Their arrays never leave this folder."""
