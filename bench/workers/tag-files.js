// Tags the files listed on stdin through one plugin's own hook, and prints how long that took.
import { readFileSync } from 'node:fs'
import { resolveConfig } from 'vite'

const { tool, root, cacheDir, files } = JSON.parse(readFileSync(0, 'utf8'))
const sources = files.map((file) => [file, readFileSync(file, 'utf8')])

async function loadPlugin() {
  if (tool === 'tanstack') {
    const { devtools } = await import('@tanstack/devtools-vite')
    return devtools().find(({ name }) => name.endsWith('inject-source'))
  }
  const { default: pinloop } = await import('../../dist/node/vite.js')
  const plugins = pinloop()
  const oxc = { jsx: { runtime: 'automatic' } }
  await resolveConfig({ configFile: false, root, cacheDir, oxc, plugins }, 'serve')
  return plugins.find(({ name }) => name === 'pinloop:tag')
}

const plugin = await loadPlugin()
const context = { environment: {} }
const start = performance.now()
let tagged = 0
for (const [file, code] of sources) {
  if (await plugin.transform.handler.call(context, code, file)) tagged += 1
}
const ms = performance.now() - start
await plugin.closeBundle?.()
console.log(JSON.stringify({ ms, tagged }))
