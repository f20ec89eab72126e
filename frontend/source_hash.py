"""Print a hash of what the bundle is built from. The bundle's own bytes differ between machines."""

import hashlib
from pathlib import Path


def source_hash(frontend: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted([*frontend.glob("*.json"), *frontend.glob("src/**/*.ts")], key=Path.as_posix):
        for part in (file.relative_to(frontend).as_posix(), file.read_text("utf-8")):
            digest.update(part.encode() + b"\0")
    return digest.hexdigest()


if __name__ == "__main__":
    print(source_hash(Path(__file__).parent))
