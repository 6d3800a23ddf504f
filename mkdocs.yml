# `make docs` builds the site. tools/site_pages.py adds the pages that are not in docs/.
site_name: wgpu-shading
strict: true
use_directory_urls: false  # so that the site can be read from its folder
hooks: [tools/site_pages.py]
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /source/
markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences:
      custom_fences:
        - {name: mermaid, class: mermaid, format: !!python/name:pymdownx.superfences.fence_code_format ""}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            # Scene objects get their arguments at run time. tests/test_docstrings.py checks the names.
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            extensions: [tools/site_examples.py]
            filters: ["!^_"]
            members_order: source
            heading_level: 3
            show_bases: false
            show_root_toc_entry: false
            show_source: false
nav:
  - Home: index.md
  - tutorial.md
  - recipes.md
  - gallery.md
  - A course in shading:
      - course-1-shading.md
      - course-2-phong.md
      - course-3-microfacets.md
      - course-4-shadows.md
      - course-5-transparency.md
      - course-6-tracing.md
  - Guides:
      - lights-and-materials.md
      - shadows.md
      - transparency.md
      - tracing.md
      - files.md
      - animation.md
      - windows-and-embedding.md
      - applications.md
      - offscreen-and-ci.md
      - datasets.md
      - figures.md
  - Reference:
      - api.md
  - glossary.md
  - accuracy.md
  - performance.md
  - architecture.md
  - extending.md
