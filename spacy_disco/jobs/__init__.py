"""Running a job over many files: resumably, on this machine or on a Ray cluster."""
