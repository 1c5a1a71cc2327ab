"""Engines for Hamiltonian cycles."""
