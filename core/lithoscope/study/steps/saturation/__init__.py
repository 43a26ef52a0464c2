"""Water saturation from resistivity."""
