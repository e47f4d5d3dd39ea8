import { buildModel } from 'relata';
import './blog.js';

export const model = buildModel();
