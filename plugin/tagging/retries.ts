import type { DevEnvironment } from 'vite'
import type { TagStyle } from './tag-file.ts'

/** How each module is tagged in the transform that is under way. */
export type Attempts = {
  used: Map<string, TagStyle>
  /** Set while a module is tried again. Null leaves it untagged. */
  forced: Map<string, TagStyle | null>
}

/**
 * A module that fails to compile with tags is tried with plainer ones, and then with none. So Vite
 * reports a syntax error on the user's own text, and no compiler that dislikes a tag can break the app.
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
