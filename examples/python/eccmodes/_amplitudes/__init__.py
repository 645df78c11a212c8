"""The amplitudes of one orbit, their selection, and what follows from them without radiation reaction."""
