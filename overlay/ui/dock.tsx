import { useSyncExternalStore, type CSSProperties, type ReactNode } from 'react'
import { useLazy, useUi, useValue } from '../components/context.ts'
import { isAgentQuestion } from './filters.ts'
import { Panel } from './panel.tsx'
import { Toolbar } from './toolbar.tsx'
import { Tools } from './picker-tools.tsx'

/** The toolbar, and the panels and cards that open from it. */
export function Dock(): ReactNode {
  const { t, picker, notes, annotatedPage, preferences, cards } = useUi()
  const { dock, toolbar } = preferences.get()
  const { runs, annotations } = useValue(notes)
  const isCrossOrigin = useValue(annotatedPage.isCrossOrigin)
  // Subscribe only to the picker's mode, since its full state changes with every hovered element.
  const mode = useSyncExternalStore(picker.subscribe, () => {
    const state = picker.get()
    if (state.name === 'idle' || state.name === 'writing') return state.name
    return state.name === 'picking' && state.link ? 'link' : state.tool
  })
  const lazy = useLazy(runs.length > 0, () => import('./runs.tsx'))
  const extraCards = useValue(cards)
  const live = useValue(notes.live)
  const hasAgent =
    Boolean(live?.listening || live?.remark) ||
    annotations.some((it) => isAgentQuestion(it) || it.status === 'working')
  const agent = useLazy(hasAgent, () => import('./agent-cards.tsx'))
  const position = { '--right': `${dock.x}px`, '--bottom': `${dock.y}px` } as CSSProperties

  return (
    <div className="dock" style={position} data-opens={dock.y > innerHeight / 2 ? 'down' : 'up'}>
      {toolbar && <Toolbar picking={mode !== 'idle'}>{agent && <agent.AgentPresence />}</Toolbar>}
      <div className="drawer">
        {toolbar && mode !== 'idle' && mode !== 'writing' && (
          <Tools tool={mode === 'link' ? 'element' : mode} isLinking={mode === 'link'} />
        )}
        {isCrossOrigin && <output className="card run">{t('crossOrigin')}</output>}
        {toolbar && lazy && <lazy.Runs runs={runs} />}
        {toolbar && agent && <agent.AgentCards />}
        {extraCards.map((Card, index) => (
          <Card key={index} />
        ))}
        <Panel />
      </div>
    </div>
  )
}
