"""Models of any size, for measuring how compile time and memory grow."""

from pathlib import Path


def write_model(path: Path, variables: list[str], dimensions: str = "") -> Path:
    path.write_text(
        '<xmile version="1.0" xmlns="http://docs.oasis-open.org/xmile/ns/XMILE/v1.0">\n'
        "<sim_specs><start>0</start><stop>100</stop><dt>1</dt></sim_specs>\n"
        + "\n".join([dimensions, "<model><variables>", *variables, "</variables></model></xmile>"]))
    return path


def sector(name: str, neighbour: str, axes: str = "") -> list[str]:
    """Five variables: a stock that grows logistically towards a share of its neighbour."""
    return [
        f'<stock name="s{name}">{axes}<eqn>10</eqn><inflow>i{name}</inflow>'
        f"<outflow>o{name}</outflow></stock>",
        f'<aux name="r{name}">{axes}<eqn>0.1</eqn></aux>',
        f'<aux name="k{name}">{axes}<eqn>{100 + len(name)} + {neighbour} / 3</eqn></aux>',
        f'<flow name="i{name}">{axes}<eqn>r{name} * s{name} * (1 - s{name} / k{name})</eqn></flow>',
        f'<flow name="o{name}">{axes}<eqn>MAX(s{name}, {neighbour}) / 70</eqn></flow>',
    ]


def many_variables(folder: Path, count: int) -> Path:
    sectors = count // 5
    variables = [variable for number in range(sectors)
                 for variable in sector(str(number), f"s{(number + 1) % sectors}")]
    return write_model(folder / f"variables-{count}.xmile", variables)


def many_elements(folder: Path, count: int) -> Path:
    variables = sector("", "average", '<dimensions><dim name="d"/></dimensions>')
    variables.append('<aux name="average"><eqn>MEAN(s[*])</eqn></aux>')
    dimensions = f'<dimensions><dim name="d" size="{count // 5}"/></dimensions>'
    return write_model(folder / f"elements-{count}.xmile", variables, dimensions)
