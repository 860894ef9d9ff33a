import type { ConfigEnv, Plugin, PluginOption, UserConfig } from 'vite'
import { mountPlugin } from './mount.ts'
import { stateGuardPlugin } from './state-guard.ts'
import { tagsPlugin } from './tags.ts'

function includesVitest(option: PluginOption): boolean {
  if (Array.isArray(option)) return option.some(includesVitest)
  return Boolean(option && 'name' in option && /^vitest\b/.test(option.name))
}

/** Vitest runs a dev server too, and the user's tests must not meet the plugin. */
function isDevServer(config: UserConfig, { command, isPreview }: ConfigEnv): boolean {
  return command === 'serve' && !isPreview && !includesVitest(config.plugins)
}

/** Adds Pinloop to the dev server. A production build is the same as without it. */
export default function pinloop(): Plugin[] {
  const plugins = [stateGuardPlugin(), tagsPlugin(), mountPlugin()]
  return plugins.map((plugin) => ({ ...plugin, apply: isDevServer }))
}
