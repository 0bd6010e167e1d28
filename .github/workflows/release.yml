name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  test:
    uses: ./.github/workflows/test.yml

  package:
    needs: test
    strategy:
      matrix:
        include:
          # An older system's C library lets the program run on more of them.
          - { os: ubuntu-latest, container: "ubuntu:22.04", downloads: linux }
          - { os: ubuntu-latest, downloads: windows web, targets: x86_64-pc-windows-gnu wasm32-unknown-unknown }
          - { os: macos-latest, downloads: macos, targets: aarch64-apple-darwin x86_64-apple-darwin }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - if: matrix.container
        run: |
          apt-get update && apt-get install -y ca-certificates curl gcc jq
          curl -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - if: matrix.targets
        run: rustup target add ${{ matrix.targets }}
      - if: contains(matrix.downloads, 'web')
        run: sudo apt-get update && sudo apt-get install -y binaryen gcc-mingw-w64-x86-64
      - run: .ci/package ${{ matrix.downloads }}
      - uses: actions/upload-artifact@v4
        with:
          name: download-${{ strategy.job-index }}
          path: target/dist/farwood-*

  publish:
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: download-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes farwood-*
        env:
          GH_TOKEN: ${{ github.token }}

  # The github-pages environment refuses tags until it is told to allow them, so the downloads do not wait on it.
  pages:
    needs: package
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: download-*
          merge-multiple: true
      - run: unzip farwood-web.zip -d site
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - uses: actions/deploy-pages@v4
