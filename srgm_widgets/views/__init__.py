"""What each result shows: its sentence, table and charts, described once for live and static use."""
