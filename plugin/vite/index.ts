import type { ConfigEnv, Plugin, PluginOption, UserConfig } from 'vite'
import { mountPlugin } from './mount.ts'
import { checkOptions, overlaySettings, type PinloopOptions } from '../options.ts'
import { previewPlugin } from './preview.ts'
import { runtimeModulesPlugin } from './runtime-modules.ts'
import { stagingPlugin } from './staging-build.ts'
import { stateGuardPlugin } from './state-folder-guard.ts'
import { tagPlugins } from './tag-plugins.ts'

export type { PinloopOptions }

function includesVitest(option: PluginOption): boolean {
  if (Array.isArray(option)) return option.some(includesVitest)
  return Boolean(option && 'name' in option && /^vitest\b/.test(option.name))
}

/** Whether Vite runs as a real dev server. Vitest starts one too, but the plugin must not affect the user's tests. */
function isDevServer(config: UserConfig, { command, isPreview }: ConfigEnv): boolean {
  return command === 'serve' && !isPreview && !includesVitest(config.plugins)
}

/** Adds Pinloop to the dev server. Unless the `build` option is set, the plugin leaves production builds unchanged. */
export default function pinloop(options: PinloopOptions = {}): Plugin[] {
  checkOptions(options)
  const settings = overlaySettings(options)
  const isStaging = (_: UserConfig, { command }: ConfigEnv): boolean =>
    command === 'build' && options.build === true
  const only = (apply: typeof isDevServer, plugins: Plugin[]): Plugin[] =>
    plugins.map((plugin) => ({ ...plugin, apply }))
  return [
    ...only(isDevServer, [stateGuardPlugin(), mountPlugin(settings)]),
    ...only(isDevServer, process.env.PINLOOP_PREVIEW ? [previewPlugin()] : []),
    ...only(isStaging, [stagingPlugin(settings, options)]),
    ...only(
      (...args) => isDevServer(...args) || isStaging(...args),
      [...tagPlugins(options), runtimeModulesPlugin()],
    ),
  ]
}
