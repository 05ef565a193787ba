"""When maintenance falls due: by the calendar, by use, or from the lives of earlier parts."""
