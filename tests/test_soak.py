from tests.soak import Soak, assert_sound


def test_a_short_soak_with_every_fault(tmp_path):
    assert_sound(Soak(tmp_path, days=12, kills=8).run().audit())
