"""Pictures of pages: a plan sheet's tiles, and a report's preview. With no Django, they run in a child process."""
