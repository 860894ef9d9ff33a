import type { DevEnvironment } from 'vite'
import type { TagStyle } from './tag-file.ts'

/** The tagging style of each module in the current Vite transform. */
export type Attempts = {
  used: Map<string, TagStyle>
  /** The style to use while a module's failed transform is retried. Null means no tags. */
  forced: Map<string, TagStyle | null>
}

/**
 * Retries a module that fails to compile with attribute tags: first with call tags, then with none. So Vite reports a
 * syntax error on the user's own text, and a compiler that rejects tags cannot break the app.
 */
export function retryFailedTransforms(
  { pluginContainer }: DevEnvironment,
  { used, forced }: Attempts,
): void {
  const transform = pluginContainer.transform.bind(pluginContainer)
  pluginContainer.transform = async (code, id, options) => {
    try {
      return await transform(code, id, options)
    } catch (error) {
      const style = used.get(id)
      if (!style) throw error
      used.delete(id)
      forced.set(id, style === 'attribute' ? 'call' : null)
      return await pluginContainer.transform(code, id, options)
    } finally {
      forced.delete(id)
    }
  }
}
