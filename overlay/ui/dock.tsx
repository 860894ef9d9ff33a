import {
  useEffect,
  useState,
  useSyncExternalStore,
  type CSSProperties,
  type ReactNode,
} from 'react'
import { useUi, useValue } from './context.ts'
import { Panel } from './panel.tsx'
import { Toolbar } from './toolbar.tsx'
import { Tools } from './tools.tsx'

/** The toolbar, and all that opens from it. */
export function Dock(): ReactNode {
  const { t, picker, notes, surface, preferences } = useUi()
  const { dock, toolbar } = preferences.get()
  const { runs } = useValue(notes)
  const isCrossOrigin = useValue(surface.isCrossOrigin)
  // Not the whole state, which changes with each element that the pointer passes.
  const mode = useSyncExternalStore(picker.subscribe, () => {
    const state = picker.get()
    if (state.name === 'idle' || state.name === 'writing') return state.name
    return state.name === 'picking' && state.link ? 'link' : state.tool
  })
  const [lazy, setLazy] = useState<typeof import('./runs.tsx')>()
  useEffect(() => {
    if (runs.length > 0) import('./runs.tsx').then(setLazy, () => undefined)
  }, [runs])
  const position = { '--right': `${dock.x}px`, '--bottom': `${dock.y}px` } as CSSProperties

  return (
    <div className="dock" style={position} data-opens={dock.y > innerHeight / 2 ? 'down' : 'up'}>
      {toolbar && <Toolbar picking={mode !== 'idle'} />}
      <div className="drawer">
        {toolbar && mode !== 'idle' && mode !== 'writing' && (
          <Tools tool={mode === 'link' ? 'element' : mode} isLinking={mode === 'link'} />
        )}
        {isCrossOrigin && <output className="card run">{t('crossOrigin')}</output>}
        {toolbar && lazy && <lazy.Runs runs={runs} />}
        <Panel />
      </div>
    </div>
  )
}
