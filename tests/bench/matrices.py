"""The little linear algebra that the generator of closed loops needs."""

import math
import operator
from random import Random

Vector = list[float]
Matrix = list[Vector]


def dot(left: Vector, right: Vector) -> float:
    return float(sum(map(operator.mul, left, right)))


def apply(matrix: Matrix, vector: Vector) -> Vector:
    return [dot(row, vector) for row in matrix]


def product(left: Matrix, right: Matrix) -> Matrix:
    columns = [list(column) for column in zip(*right)]
    return [apply(columns, row) for row in left]


def identity(size: int) -> Matrix:
    return [[float(i == j) for j in range(size)] for i in range(size)]


def with_feedback(plant: Matrix, inputs: Vector, gains: Vector) -> Matrix:
    """A - B K."""
    return [[entry - b * k for entry, k in zip(row, gains)] for row, b in zip(plant, inputs)]


def spectral_radius(matrix: Matrix) -> float:
    """By Gelfand's formula, from the 1024th power."""
    radius = 1.0
    for squarings in range(11):
        norm = math.hypot(*(entry for row in matrix for entry in row))
        if norm == 0:
            return 0
        radius *= norm ** 0.5 ** squarings
        matrix = [[entry / norm for entry in row] for row in matrix]
        matrix = product(matrix, matrix)
    return radius


def random_vector(random: Random, size: int, deviation: float = 1) -> Vector:
    return [round(random.gauss(0, deviation), 4) for _ in range(size)]


def random_matrix(random: Random, size: int, radius: float) -> Matrix:
    """With about this spectral radius."""
    matrix = [random_vector(random, size) for _ in range(size)]
    scale = radius / spectral_radius(matrix)
    return [[round(scale * entry, 4) for entry in row] for row in matrix]
