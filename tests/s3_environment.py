"""The variables that keep every S3 request of the tests on loopback."""

import os

KEY, SECRET, REGION = "key-of-the-tests", "secret-of-the-tests", "us-east-1"


def confine(patch, port):
    """Left to itself, the AWS library would ask Amazon and the machine's metadata address."""
    for name in [each for each in os.environ if each.startswith("AWS_")]:
        patch.delenv(name)
    environment = {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "AWS_REGION": REGION,
        "AWS_ACCESS_KEY_ID": KEY,
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    }
    for name, value in environment.items():
        patch.setenv(name, value)
