"""What `python -m sttlfd.lerobot` uses of `lerobot.utils.import_utils`."""


def register_third_party_plugins():
    pass
