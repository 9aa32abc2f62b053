"""The BDD back end: orders, relations and images, on any kernel."""
