"""What a study leaves in its survey besides its volumes: logs, maps, wavelets, live attributes and sessions."""
