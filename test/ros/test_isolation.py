import pytest

from seahold.core.errors import InputError
from seahold.ros.isolation import choose_domain


@pytest.mark.parametrize("ambient", ["", "0"])
def test_each_simulation_gets_a_domain_of_its_own_on_this_machine(monkeypatch, ambient):
    monkeypatch.setenv("ROS_DOMAIN_ID", ambient)
    monkeypatch.setenv("ROS_STATIC_PEERS", "127.0.0.1")
    domains = [choose_domain() for _ in range(4)]
    assert len({domain.number for domain in domains} - {0}) == 4
    assert domains[0].environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    assert domains[0].environment["ROS_STATIC_PEERS"] == ""


def test_a_chosen_domain_is_kept_and_marked_for_a_check(monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "7")
    assert (choose_domain().number, choose_domain().shared) == (7, True)
    monkeypatch.setenv("ROS_DOMAIN_ID", "boat")
    with pytest.raises(InputError, match="ROS_DOMAIN_ID: 'boat'"):
        choose_domain()
