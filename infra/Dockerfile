# One image for every service: the command chooses which one runs.
FROM node:22.20.0-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22.20.0-bookworm-slim
WORKDIR /app
ENV NODE_ENV=production
COPY --from=build /app/package.json package.json
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
# A new volume takes its owner from the folder that it is mounted on.
COPY --from=build --chown=node:node /app/infra/archive /archive
USER node
ENTRYPOINT ["node", "dist/vixd.js"]
CMD ["--help"]
