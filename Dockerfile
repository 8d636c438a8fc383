# The full image has the compilers that better-sqlite3 needs where no prebuilt binary fits.
FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
RUN PRISMA_SCHEMA_ENGINE_BINARY=$(command -v node) npm ci \
  && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/schema.graphql ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/prisma/migrations prisma/migrations
COPY --from=build /app/dist dist
RUN install -d -o node -g node /data && ln -s /app/dist/cli/main.js /usr/local/bin/shoebox
USER node
ENV SHOEBOX_HOST=0.0.0.0 SHOEBOX_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:8000/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["shoebox"]
CMD ["serve"]
