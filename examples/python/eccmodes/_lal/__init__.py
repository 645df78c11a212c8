"""LALSuite's conventions, which the plugins for bilby, PyCBC and gwsignal share. It imports none of those."""
