"""Driving the chips' inputs."""
