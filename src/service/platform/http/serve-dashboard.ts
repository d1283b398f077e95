import compression from 'compression';
import express from 'express';
import type { NextFunction, Request, Response, Router } from 'express';
import { contentSecurityPolicy } from 'helmet';
import { builtFile } from '../built-file.js';

const NOT_THE_DASHBOARD = /^\/(api|health|metrics)(\/|$)/i;
const ASSETS = '/assets';

const OWN = ["'self'"];
const NONE = ["'none'"];

/** Nothing inline and nothing from elsewhere, so markup in a name could not run even if it were parsed. */
const POLICY = {
  defaultSrc: NONE,
  scriptSrc: OWN,
  styleSrc: OWN,
  imgSrc: OWN,
  connectSrc: OWN,
  manifestSrc: OWN,
  workerSrc: OWN,
  formAction: OWN,
  baseUri: NONE,
  frameAncestors: NONE,
};

function leaveOthers(request: Request, _: Response, next: NextFunction): void {
  const reads = request.method === 'GET' || request.method === 'HEAD';
  next(reads && !NOT_THE_DASHBOARD.test(request.path) ? undefined : 'router');
}

/** The dashboard has its own routes, so every address that a browser opens gets the one page. */
function pagesToIndex(request: Request, _: Response, next: NextFunction): void {
  const wantsPage = request.get('Accept')?.includes('text/html');
  if (wantsPage && !request.path.startsWith(ASSETS)) request.url = '/index.html';
  next();
}

/** Serves dist/dashboard at `/`. Files under assets/ are named by their content, and never change. */
export function serveDashboard(): Router {
  const assets = builtFile('dashboard/assets');
  return express
    .Router()
    .use(leaveOthers)
    .use(contentSecurityPolicy({ useDefaults: false, directives: POLICY }), compression())
    .use(ASSETS, express.static(assets, { immutable: true, maxAge: '1y', redirect: false }))
    .use(pagesToIndex, express.static(builtFile('dashboard'), { redirect: false }));
}
