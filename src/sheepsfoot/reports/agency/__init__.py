"""The agencies' paper forms, filled from results. Each module gives the boxes of one form to its template."""
