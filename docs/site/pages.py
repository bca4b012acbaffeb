"""A MkDocs hook that makes the site from the pages as they lie in the repository.

The site has the repository's layout, so a link that works on GitHub works here. A linked program
becomes a page that shows it.
"""

import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
PAGES = ["*.md", "docs/*.md", "examples/README.md"]
PICTURES = "docs/images/*"
LISTED = re.compile(r"\]\(((?![^)]*\.(?:md|png|gif)\b)[^)#:]+)\)")  # a link to any other file
LANGUAGES = {".py": "python", ".toml": "toml", ".service": "ini"}


def on_files(files, config):
    made = {}
    for page in (page for pattern in PAGES for page in ROOT.glob(pattern)):
        text = page.read_text("utf-8")
        made[in_site(page)] = LISTED.sub(r"](\1.md)", text)
        for target in LISTED.findall(text):
            file = (page.parent / target).resolve()
            if file.is_file():  # MkDocs reports the others
                made[f"{in_site(file)}.md"] = listing(file)
    for address, text in made.items():
        files.append(File.generated(config, address, content=text))
    for picture in ROOT.glob(PICTURES):
        files.append(File.generated(config, in_site(picture), abs_src_path=str(picture)))


def in_site(path):
    return path.relative_to(ROOT).as_posix()


def listing(file):
    language = LANGUAGES.get(file.suffix, "text")
    return f"# {in_site(file)}\n\n````{language}\n{file.read_text('utf-8')}````\n"
