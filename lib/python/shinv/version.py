"""The version of the whole project. The Makefile reads it here."""
VERSION = "1.1.0"
