"""From whatever a person holds (a path, an example, a workspace, pandas data) to a study."""
