import {
  CircleDot,
  CloudOff,
  Copy,
  EyeOff,
  GripVertical,
  MessagesSquare,
  MousePointerClick,
  PanelsTopLeft,
  Play,
  Send,
  Smartphone,
} from 'lucide-react'
import { useRef, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react'
import { allows } from '../../model/access-scope.ts'
import { badgeOf, canRecord, useUi, useValue } from '../components/context.ts'
import { Button, ButtonBar } from '../components/controls.tsx'

const KEY_STEP = 32

/** The handle that moves the toolbar, by dragging or with the arrow keys. */
function Grip(): ReactNode {
  const { t, preferences } = useUi()
  const last = useRef({ x: 0, y: 0 })

  function moveBy(grip: HTMLElement, right: number, down: number): void {
    const bar = grip.parentElement?.getBoundingClientRect()
    if (!bar) return
    const { clientWidth, clientHeight } = grip.closest('.app') ?? grip
    const within = (value: number, room: number): number =>
      Math.round(Math.max(8, Math.min(room - 8, value)))
    const x = within(clientWidth - bar.right - right, clientWidth - bar.width)
    const y = within(clientHeight - bar.bottom - down, clientHeight - bar.height)
    preferences.choose({ dock: { x, y } })
  }

  function drag(event: PointerEvent<HTMLElement>): void {
    const { type, currentTarget, pointerId, clientX: x, clientY: y } = event
    if (type === 'pointerdown') currentTarget.setPointerCapture(pointerId)
    else if (currentTarget.hasPointerCapture(pointerId))
      moveBy(currentTarget, x - last.current.x, y - last.current.y)
    last.current = { x, y }
  }

  function nudge(event: KeyboardEvent<HTMLElement>): void {
    const step = (more: string, less: string): number =>
      (Number(event.key === more) - Number(event.key === less)) * KEY_STEP
    if (!event.key.startsWith('Arrow')) return
    event.preventDefault()
    moveBy(event.currentTarget, step('ArrowRight', 'ArrowLeft'), step('ArrowDown', 'ArrowUp'))
  }

  return (
    <button
      type="button"
      className="icon grip"
      data-own-keys
      aria-label={t('moveToolbar')}
      title={t('moveToolbar')}
      onPointerDown={drag}
      onPointerMove={drag}
      onKeyDown={nudge}
    >
      <GripVertical />
    </button>
  )
}

type Props = { picking: boolean; children: ReactNode }

export function Toolbar({ picking, children }: Props): ReactNode {
  const ui = useUi()
  const { t, notes, backend, actions, view, toggle, preferences, tracker, options } = ui
  const { connection, runs, scope, annotations } = useValue(notes)
  const held = annotations.filter((it) => badgeOf(it) === 'held').length
  const { numbers, lost } = useValue(tracker.pinStatus)
  const { panel } = useValue(view)
  const canRun = scope === 'owner' && backend.client
  const openShell = () => actions.review('inbox')
  return (
    <ButtonBar className="toolbar main" label="Pinloop">
      <Grip />
      <Button
        icon={MousePointerClick}
        aria-pressed={picking}
        title={preferences.get().hotkeyText}
        onPress={toggle}
      >
        <span>{t('annotate')}</span>
      </Button>
      <Button
        className=""
        icon={MessagesSquare}
        label={t('annotations')}
        aria-expanded={Boolean(panel)}
        onPress={() => view.set(panel ? {} : { panel: 'list' })}
      >
        {numbers.size > 0 && (
          <b data-count={numbers.size} data-badge={lost.size > 0 ? 'lost' : undefined} />
        )}
      </Button>
      {canRecord(ui) && (
        <Button icon={CircleDot} label={t('record')} onPress={() => actions.record()} />
      )}
      {held > 0 && (
        <Button className="primary" icon={Send} onPress={actions.send}>
          <span>{t('send', held)}</span>
        </Button>
      )}
      {allows(scope, 'review') && (
        <Button icon={Copy} title={t('collectHint')} onPress={actions.collect}>
          <span>{t('collect')}</span>
        </Button>
      )}
      {canRun && (
        <Button
          icon={Play}
          title={t('runHint')}
          disabled={runs.some(({ status }) => status === 'running')}
          onPress={actions.run}
        >
          <span>{t('run')}</span>
        </Button>
      )}
      {canRun && !options().target && (
        <Button icon={PanelsTopLeft} label={t('openShell')} onPress={openShell} />
      )}
      {scope === 'owner' && options().roots && !options().run && (
        <Button
          className="icon wide-only"
          icon={Smartphone}
          label={t('phone')}
          onPress={actions.phone}
        />
      )}
      {children}
      {connection === 'offline' && (
        <output className="offline">
          <CloudOff /> {t('offline')}
        </output>
      )}
      <Button icon={EyeOff} label={t('hideToolbar')} onPress={actions.hideToolbar} />
    </ButtonBar>
  )
}
