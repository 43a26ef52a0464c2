"""The facies model of a survey: geological priors, pseudo-wells and the network that reads the traces."""
