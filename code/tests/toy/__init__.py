"""A small paper for testing the appliance. The `checkout` fixture installs it as `harepro.papers.toy`."""
