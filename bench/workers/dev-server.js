// Starts the app's own Vite with its own config, with or without Pinloop, and prints the address.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'

const [variant, cacheDir] = process.argv.slice(2)
const manifest = createRequire(join(process.cwd(), 'index.js')).resolve('vite/package.json')
const { createServer } = await import(pathToFileURL(join(manifest, '../dist/node/index.js')).href)
const plugins = variant === 'pinloop' ? (await import('../../dist/node/vite.js')).default() : []

const server = await createServer({
  cacheDir,
  plugins,
  logLevel: 'error',
  server: { host: '127.0.0.1', port: 0, open: false },
})
await server.listen()
console.log(`Listening on ${server.resolvedUrls.local[0]}`)
