"""Summarise the stored draws of the joint survey and notification model."""

import argparse

from tbmodel.cli import inputs
from tbmodel.cli.output import add_out_argument, checked_csv, write_output
from tbmodel.export.joint import joint_geopackage, joint_workbook
from tbmodel.results.joint.estimates import JointFit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser, "uganda", ())
    add_out_argument(parser, (".csv", ".xlsx", ".gpkg"))


def run(options: argparse.Namespace) -> None:
    project = inputs.project_from(options)
    fit = JointFit(project)
    writers = {
        ".csv": lambda: checked_csv(options, fit.table()),
        ".xlsx": lambda: joint_workbook(project),
        ".gpkg": lambda: joint_geopackage(project),
    }
    write_output(options, writers, fit.provenance)
    print(fit.convergence())
    print(fit.reading_note())
