"""What a double-click runs on Windows. It shows its window before it imports anything of TB Planner's."""
