name: publish
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  image:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    permissions:
      contents: read
      packages: write
    steps:
      # With no registry named, the login below would offer the token to the default one.
      - env:
          REGISTRY: ${{ vars.IMAGE_REGISTRY }}
        run: ': "${REGISTRY:?set the repository variable IMAGE_REGISTRY}"'
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      # The image that is pushed is the very one that gave the reference bytes.
      - run: ci/image
      - uses: docker/login-action@4907a6ddec9925e35a0a9e82d7399ccc52663121 # v4.1.0
        with:
          registry: ${{ vars.IMAGE_REGISTRY }}
          username: ${{ github.actor }}
          password: ${{ secrets.GITHUB_TOKEN }}
      - env:
          REGISTRY: ${{ vars.IMAGE_REGISTRY }}
        run: |
          image="$REGISTRY/${GITHUB_REPOSITORY,,}:$GITHUB_REF_NAME"
          docker tag harepro "$image"
          docker push "$image"
