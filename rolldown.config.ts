import { readFileSync } from 'node:fs'
import { defineConfig, type Plugin } from 'rolldown'
import { z } from 'zod'
import { configSchema } from './model/config.ts'
import manifest from './package.json' with { type: 'json' }

const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })

const emitConfigSchema: Plugin = {
  name: 'emit-config-schema',
  generateBundle() {
    const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' })
    this.emitFile({
      type: 'asset',
      fileName: 'config.schema.json',
      source: JSON.stringify(schema, null, 2),
    })
  },
}

/** Styles are strings, for the overlay to adopt into its shadow root. */
const stylesAsText: Plugin = {
  name: 'styles-as-text',
  load(id) {
    if (!id.endsWith('.css')) return null
    const css = readFileSync(id, 'utf8')
      .replace(/\/\*.*?\*\//gs, '')
      .replace(/\s+/g, ' ')
    return { code: css.replace(/ ?([{};]) /g, '$1'), moduleType: 'text' }
  },
}

/** Sonner adds a <style> to the page's head when imported. Its styles go in the shadow root instead. */
const keepSonnerOutOfHead: Plugin = {
  name: 'keep-sonner-out-of-head',
  transform: {
    filter: { id: /sonner[\\/]dist[\\/]index\.mjs$/ },
    handler(code) {
      const call = /^__insertCSS\(".*"\);?$/m
      if (!call.test(code))
        this.error('Sonner no longer adds its styles in the way that this build undoes.')
      return code.replace(call, '')
    },
  },
}

export default defineConfig([
  {
    input: { lift: 'overlay/source/lift.ts' },
    plugins: [emitConfigSchema],
    output: { dir: 'dist', minify: true },
  },
  {
    input: { vite: 'plugin/index.ts', cli: 'cli/main.ts' },
    platform: 'node',
    external: (id) => installed.some((name) => id === name || id.startsWith(`${name}/`)),
    output: { dir: 'dist/node', cleanDir: true },
  },
  {
    input: { loader: 'overlay/loader.ts' },
    platform: 'browser',
    // A renderer of its own: the app's React, its tree and its DevTools never see the overlay.
    resolve: {
      alias: {
        'react/jsx-runtime': 'preact/compat/jsx-runtime',
        'react-dom/client': 'preact/compat/client',
        'react-dom': 'preact/compat',
        react: 'preact/compat',
      },
    },
    transform: { target: 'es2022', define: { 'process.env.NODE_ENV': '"production"' } },
    checks: { moduleLevelDirective: false },
    preserveEntrySignatures: 'allow-extension',
    plugins: [stylesAsText, keepSonnerOutOfHead],
    output: { dir: 'dist/overlay', cleanDir: true, minify: true },
  },
])
