import './no-eval.js';
import { mount } from '../shared/mount.js';
import { Verifier } from './verifier.js';

mount(<Verifier />);
